import type { PlacementPreview } from '../scoring/placement-preview'
import { sceneSchema } from '../simulation/scenes'
import { call } from './call'

export const simulationCalls = {
  'simulation.preview': call({ scene: sceneSchema }).returns<PlacementPreview>(),
}
