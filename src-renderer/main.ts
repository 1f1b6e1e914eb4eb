import './no-eval';
import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './style.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import WorkbenchApp from './shell/WorkbenchApp.vue';
import { showError } from './shell/feedback';
import { keepFocus } from './shell/focus';

const app = createApp(WorkbenchApp).use(createPinia());
// A refusal is thrown where it is found, and told to the user here.
app.config.errorHandler = showError;
window.addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  showError(event.reason);
});
keepFocus();
app.mount('#app');
