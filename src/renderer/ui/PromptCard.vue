<!-- What to do now, readable from two metres away: a heading, an `.instruction`, and drawings beside them. -->
<template>
  <section class="card grow prompt">
    <div class="stack words"><slot /></div>
    <div class="stack view drawings"><slot name="drawings" /></div>
  </section>
</template>

<style scoped>
.prompt {
  display: grid;
  grid-template-columns: minmax(0, 3fr) minmax(0, 2fr);
  gap: 16px;
  padding: 16px 16px 16px 36px;
}

.words {
  gap: 12px;
  justify-content: center;
  max-width: 620px;
  overflow-wrap: anywhere;
}

.words > :deep(button) {
  align-self: start;
}

:slotted(h2) {
  font-size: clamp(36px, 3.4vw, 64px);
  letter-spacing: -0.02em;
  line-height: 1.1;
}

:slotted(.instruction) {
  margin-bottom: 12px;
  font-size: 24px;
}

.drawings > :deep(*) {
  flex: 1;
  border-radius: 8px;
  background: var(--sunken);
}
</style>
