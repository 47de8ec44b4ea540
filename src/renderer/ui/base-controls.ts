import type { App } from 'vue'
import AppBadge from './AppBadge.vue'
import AppButton from './AppButton.vue'
import EmptyState from './EmptyState.vue'
import FileDrop from './FileDrop.vue'
import MessageBox from './MessageBox.vue'
import ModalDialog from './ModalDialog.vue'
import NumberField from './NumberField.vue'
import PanelSection from './PanelSection.vue'
import ProgressBar from './ProgressBar.vue'
import SegmentedControl from './SegmentedControl.vue'
import SelectField from './SelectField.vue'
import SettingsForm from './SettingsForm.vue'
import SwitchField from './SwitchField.vue'
import TextField from './TextField.vue'
import ViewLayout from './ViewLayout.vue'

const BASE_CONTROLS = {
  AppBadge,
  AppButton,
  EmptyState,
  FileDrop,
  MessageBox,
  ModalDialog,
  NumberField,
  PanelSection,
  ProgressBar,
  SegmentedControl,
  SelectField,
  SettingsForm,
  SwitchField,
  TextField,
  ViewLayout,
}
type BaseControls = typeof BASE_CONTROLS

declare module 'vue' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Vue's own interface can only be extended.
  interface GlobalComponents extends BaseControls {}
}

/** Nearly every view is built of these, so any template may use them without an import. */
export function baseControls(app: App): void {
  for (const [name, component] of Object.entries(BASE_CONTROLS)) app.component(name, component)
}
