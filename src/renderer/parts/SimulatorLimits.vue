<template>
  <ul class="small muted">
    <li>The head is KEMAR. It has no seat, and a loudspeaker close to it is shadowed less than in life.</li>
    <li>Room and cabin are empty boxes with flat walls, typical absorption and no scattering.</li>
    <li>All loudspeakers are the same small box, aimed at the head.</li>
    <li>Use it to compare placements and methods. Only a measurement says what a rig achieves.</li>
  </ul>
</template>

<style scoped>
ul {
  display: grid;
  gap: 3px;
  padding-left: 16px;
}
</style>
