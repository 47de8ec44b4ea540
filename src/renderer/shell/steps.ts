import type { Component } from 'vue'
import { movesSinceTake } from '#shared/rig/changes'
import { isLoop } from '#shared/rig/design-kinds'
import type { Goal } from '#shared/rig/setup'
import BankView from '../design/BankView.vue'
import FeedbackView from '../design/FeedbackView.vue'
import FiltersView from '../design/FiltersView.vue'
import MethodsView from '../design/MethodsView.vue'
import EarsView from '../ears/EarsView.vue'
import ExportView from '../export/ExportView.vue'
import PlayView from '../listen/PlayView.vue'
import StudyView from '../listen/StudyView.vue'
import FilesView from '../measure/FilesView.vue'
import LiveView from '../measure/live/LiveView.vue'
import WizardView from '../measure/WizardView.vue'
import PlacementView from '../rig/PlacementView.vue'
import SetupView from '../rig/SetupView.vue'
import { useNavigation, type ViewName } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import CompareView from '../verify/CompareView.vue'
import MapView from '../verify/MapView.vue'
import SeparationView from '../verify/SeparationView.vue'

type RigStore = ReturnType<typeof useRig>

interface View {
  readonly label: string
  readonly component: Component
  /** The view whose button opens it. It has no tab of its own. */
  readonly within?: ViewName
  /** The short paths that it lies on. The full lab has every view. */
  readonly paths?: readonly Goal[]
  /** Where this is false the view is not offered. */
  readonly applies?: (rig: RigStore) => boolean
}

export const VIEWS: Readonly<Record<ViewName, View>> = {
  setup: { label: 'Set-up', component: SetupView, paths: ['seat', 'ears'] },
  placement: { label: 'Placement', component: PlacementView, within: 'setup' },
  wizard: { label: 'Sweeps', component: WizardView, paths: ['seat'] },
  positions: { label: 'Positions', component: WizardView, within: 'wizard' },
  inspect: { label: 'Inspect', component: WizardView, within: 'wizard' },
  ears: { label: 'Own ears', component: EarsView, paths: ['ears'] },
  import: { label: 'From files', component: FilesView },
  live: { label: 'Live', component: LiveView },
  filters: { label: 'Filters', component: FiltersView, paths: ['seat'] },
  bank: { label: 'Head-tracked bank', component: BankView, applies: (rig) => rig.measured.length > 1 },
  separation: { label: 'Separation', component: SeparationView, paths: ['seat'] },
  compare: { label: 'Compare designs', component: CompareView },
  map: { label: 'Sweet spot', component: MapView },
  play: { label: 'Play', component: PlayView, paths: ['seat', 'ears'] },
  export: { label: 'Files', component: ExportView, paths: ['seat', 'ears'] },
  methods: { label: 'Methods and β', component: MethodsView },
  reference: { label: 'Free-field reference', component: WizardView },
  feedback: { label: 'Feedback', component: FeedbackView },
  study: { label: 'Localisation study', component: StudyView },
}

export interface Step {
  readonly label: string
  readonly views: readonly ViewName[]
  /** Its figures are for the nominal head position. */
  readonly usesNominal?: boolean
  /** What its plots show, for the names of the traces that are pinned there. */
  readonly subject?: (rig: RigStore) => string | undefined
  readonly isDone?: (rig: RigStore) => boolean
}

/** What comes from the papers lies beside every path, and is no step of any. */
export const PAPERS: Step = {
  label: 'Papers',
  usesNominal: true,
  views: ['methods', 'reference', 'feedback', 'study'],
  subject: ({ shown }) => shown?.position.name,
}

export const STEPS: readonly Step[] = [
  { label: 'Rig', views: ['setup'], isDone: (rig) => rig.setup.device !== null },
  {
    label: 'Measure',
    views: ['wizard', 'ears', 'import', 'live'],
    // One take is enough for a short path.
    isDone: (rig) =>
      rig.measured.length > 0 &&
      (!useNavigation().isLab || rig.measured.length === rig.session?.positions.length) &&
      rig.measured.every(({ take }) => movesSinceTake(rig.rig, take, rig.system.loudspeakerIds).length === 0),
  },
  {
    label: 'Design',
    usesNominal: true,
    views: ['filters', 'bank'],
    subject: ({ shown }) => shown?.position.name,
    // A feedback loop cannot be played or proved here, and may have been kept though it is unfit.
    isDone: (rig) =>
      rig.design !== null && !isLoop(rig.design) && !useVerification().concernsAbout(rig.design),
  },
  {
    label: 'Verify',
    usesNominal: true,
    views: ['separation', 'compare', 'map'],
    subject: ({ design, shown }) => [design?.name, shown?.position.name].filter(Boolean).join(', '),
    isDone: () => useVerification().passed,
  },
  { label: 'Listen', usesNominal: true, views: ['play'] },
  { label: 'Export', usesNominal: true, views: ['export'] },
  PAPERS,
]

export function openTab(): ViewName {
  const { view } = useNavigation()
  return VIEWS[view].within ?? view
}

/** A step's views on the chosen path, followed by the open one if a button has led off that path. */
export function offeredViews(step: Step): ViewName[] {
  const { goal, isLab } = useNavigation()
  const open = openTab()
  const offered = step.views.filter((name) => {
    const { paths, applies } = VIEWS[name]
    return (isLab || step === PAPERS || paths?.includes(goal)) && (applies?.(useRig()) ?? true)
  })
  return step.views.includes(open) && !offered.includes(open) ? [...offered, open] : offered
}
