import './lab/no-eval'
import '@fontsource-variable/inter'
import './styles/theme.css'
import './styles/base.css'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import App from './shell/AppWindow.vue'
import { endWithRig } from './stores/end-with-rig'
import { baseControls } from './ui/base-controls'

createApp(App).use(createPinia().use(endWithRig)).use(baseControls).mount('#app')
