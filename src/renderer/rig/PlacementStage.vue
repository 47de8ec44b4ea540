<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Point } from '#shared/geometry'
import type { Box, PlacedLoudspeaker } from '#shared/simulation/scenes'
import { scaled } from '#shared/simulation/vectors'
import { optionsOf } from '../ui/field'
import TopView from '../ui/TopView.vue'

const { loudspeakers, box } = defineProps<{
  name: string
  loudspeakers: readonly PlacedLoudspeaker[]
  box: Box | null
}>()
const emit = defineEmits<{ move: [index: number, point: Point] }>()

/** The view reaches this much beyond the loudspeakers, to leave room for dragging them. */
const ROOM_TO_DRAG = 1.15
const OPEN_FIELD = [
  { xM: -2, yM: -2 },
  { xM: 2, yM: 2 },
]

const framing = ref<'near' | 'wide'>('near')
const extent = computed(() => {
  if (framing.value === 'wide') return box ? [box.min, box.max] : OPEN_FIELD
  return loudspeakers.map(({ place }) => scaled(place, ROOM_TO_DRAG))
})
</script>

<template>
  <section class="card stack stage" aria-label="Top view">
    <div class="row head">
      <h2 class="grow ellipsis">{{ name }}: drag the loudspeakers</h2>
      <SegmentedControl
        v-model="framing"
        label="Framing"
        :options="optionsOf({ near: 'Near', wide: 'Wide' })"
      />
    </div>
    <TopView
      class="grow"
      data-help="Drag a loudspeaker, or select it and use the arrow keys: 1 cm, or 10 cm with Shift."
      :loudspeakers
      :extent
      :walls="box"
      @move="(index, point) => emit('move', index, point)"
    />
  </section>
</template>

<style scoped>
.stage {
  gap: 4px;
  padding: 4px 6px 6px;
}

.head {
  --control-height: 24px;
  padding-left: 6px;
  font-size: 12.5px;
}
</style>
