import { darkTheme, type ConfigProviderProps } from 'naive-ui';
import { computed, ref, watchEffect } from 'vue';
import type { Theme } from '@core/workbench/api';

const systemPreference = matchMedia('(prefers-color-scheme: dark)');
const systemIsDark = ref(systemPreference.matches);
systemPreference.addEventListener('change', () => (systemIsDark.value = systemPreference.matches));

export const theme = ref<Theme>('system');
export const isDark = computed(() =>
  theme.value === 'system' ? systemIsDark.value : theme.value === 'dark',
);

watchEffect(() => document.documentElement.classList.toggle('dark', isDark.value), {
  flush: 'sync',
});

/** Dresses the component library in the colours of `style.css`. */
export const libraryTheme = computed((): ConfigProviderProps => {
  const base = isDark.value ? darkTheme : null;
  const style = getComputedStyle(document.documentElement);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  const hover = isDark.value ? '#98b7ff' : '#3f6fe6';
  const common = {
    primaryColor: colour('accent'),
    primaryColorHover: hover,
    primaryColorPressed: colour('accent'),
    primaryColorSuppl: hover,
    infoColor: colour('accent'),
    errorColor: colour('bad'),
    successColor: colour('good'),
    bodyColor: colour('page'),
    cardColor: colour('panel'),
    modalColor: colour('panel'),
    tableColor: colour('panel'),
    tableHeaderColor: colour('panel'),
    popoverColor: colour(isDark.value ? 'sunken' : 'panel'),
    textColor2: colour('text'),
    placeholderColor: isDark.value ? '#717c8e' : '#8d96a6',
    dividerColor: colour('rule'),
    borderRadius: '6px',
    fontFamily: colour('sans'),
    fontFamilyMono: colour('mono'),
    fontSize: '13px',
    fontSizeSmall: '13px',
    fontSizeMedium: '13px',
    heightMedium: '30px',
  };
  return {
    theme: base,
    themeOverrides: { common, Card: { borderRadius: '12px' }, Dialog: { borderRadius: '12px' } },
  };
});
