import './no-eval';
import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './style.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { showError } from './page/feedback';
import { keepFocus } from './page/focus';
import WorkbenchApp from './shell/WorkbenchApp.vue';

const app = createApp(WorkbenchApp).use(createPinia());
// A refusal is thrown where it is found, and told to the user here.
app.config.errorHandler = showError;
window.addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  showError(event.reason);
});
keepFocus();
app.mount('#app');
