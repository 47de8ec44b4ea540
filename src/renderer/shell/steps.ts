import type { Component } from 'vue'
import { movesSinceTake } from '#shared/rig/changes'
import { isBank, isLoop } from '#shared/rig/design-kinds'
import BankView from '../design/BankView.vue'
import FeedbackView from '../design/FeedbackView.vue'
import FiltersView from '../design/FiltersView.vue'
import SuggestView from '../design/SuggestView.vue'
import ExportView from '../export/ExportView.vue'
import InspectView from '../inspect/InspectView.vue'
import PlayView from '../listen/PlayView.vue'
import StudyView from '../listen/StudyView.vue'
import ImportView from '../measure/ImportView.vue'
import LiveView from '../measure/live/LiveView.vue'
import PositionsView from '../measure/PositionsView.vue'
import RecordingView from '../measure/RecordingView.vue'
import WizardView from '../measure/WizardView.vue'
import NotesView from '../notes/NotesView.vue'
import PlacementView from '../rig/PlacementView.vue'
import SetupView from '../rig/SetupView.vue'
import type { ViewName } from '../stores/navigation'
import type { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import CompareView from '../verify/CompareView.vue'
import DirectionView from '../verify/DirectionView.vue'
import MapView from '../verify/MapView.vue'
import SeparationView from '../verify/SeparationView.vue'
import TemperatureView from '../verify/TemperatureView.vue'
import TrackingView from '../verify/TrackingView.vue'

interface View {
  readonly label: string
  readonly component: Component
  /** Where this is false the view is not offered. */
  readonly applies?: (rig: ReturnType<typeof useRig>) => boolean
}

export const VIEWS: Readonly<Record<ViewName, View>> = {
  setup: { label: 'Set-up', component: SetupView },
  placement: { label: 'Placement', component: PlacementView },
  wizard: { label: 'Sweeps', component: WizardView },
  live: { label: 'Live', component: LiveView },
  positions: { label: 'Positions and takes', component: PositionsView },
  recording: { label: 'From a recording', component: RecordingView },
  import: { label: 'Import', component: ImportView },
  notes: { label: 'Notes and photos', component: NotesView },
  inspect: { label: 'Measurements', component: InspectView },
  filters: { label: 'Filters', component: FiltersView },
  suggest: { label: 'Suggest a design', component: SuggestView },
  feedback: { label: 'Feedback', component: FeedbackView },
  bank: { label: 'Head-tracked bank', component: BankView, applies: (rig) => rig.measured.length > 1 },
  separation: { label: 'Separation', component: SeparationView },
  compare: { label: 'Compare designs', component: CompareView },
  map: { label: 'Sweet spot', component: MapView },
  temperature: { label: 'Temperature', component: TemperatureView },
  direction: { label: 'Direction', component: DirectionView },
  tracking: { label: 'Head tracking', component: TrackingView, applies: (rig) => isBank(rig.design) },
  play: { label: 'Play', component: PlayView },
  study: { label: 'Localisation study', component: StudyView },
  export: { label: 'Files', component: ExportView },
}

export interface Step {
  readonly label: string
  readonly views: readonly ViewName[]
  /** Its figures are for the nominal head position. */
  readonly usesNominal?: boolean
  /** What its plots show, for the names of the traces that are pinned there. */
  readonly subject?: (rig: ReturnType<typeof useRig>) => string | undefined
  readonly isDone?: (rig: ReturnType<typeof useRig>) => boolean
}

export const STEPS: readonly Step[] = [
  { label: 'Rig', views: ['setup', 'placement'], isDone: (rig) => rig.setup.device !== null },
  {
    label: 'Measure',
    views: ['wizard', 'live', 'positions', 'recording', 'import', 'notes'],
    isDone: (rig) =>
      rig.measured.length > 0 &&
      rig.measured.length === rig.session?.positions.length &&
      rig.measured.every(({ take }) => movesSinceTake(rig.rig, take, rig.system.loudspeakerIds).length === 0),
  },
  { label: 'Inspect', views: ['inspect'] },
  {
    label: 'Design',
    usesNominal: true,
    views: ['filters', 'suggest', 'feedback', 'bank'],
    subject: ({ shown }) => shown?.position.name,
    // A feedback loop cannot be played or proved here, and may have been kept though it is unfit.
    isDone: (rig) =>
      rig.design !== null && !isLoop(rig.design) && !useVerification().concernsAbout(rig.design),
  },
  {
    label: 'Verify',
    usesNominal: true,
    views: ['separation', 'compare', 'map', 'temperature', 'direction', 'tracking'],
    subject: ({ design, shown }) => [design?.name, shown?.position.name].filter(Boolean).join(', '),
    isDone: () => useVerification().passed,
  },
  { label: 'Listen', usesNominal: true, views: ['play', 'study'] },
  { label: 'Export', usesNominal: true, views: ['export'] },
]
