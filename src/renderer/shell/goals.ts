import { Armchair, Ear, FlaskConical } from '@lucide/vue'
import type { Component } from 'vue'
import type { Goal } from '#shared/rig/setup'

export const GOALS: Readonly<Record<Goal, { label: string; summary: string; icon: Component }>> = {
  seat: {
    label: 'Filters for anyone in a seat',
    summary: 'Measure once with a dummy head. The filters are fixed, and run in your own DSP or here.',
    icon: Armchair,
  },
  ears: {
    label: 'Filters for my own ears',
    summary: 'Wear ear microphones and follow the prompts. With a head tracker the filters follow you.',
    icon: Ear,
  },
  lab: {
    label: 'The full lab',
    summary: 'Every view, with sessions, systems and designs side by side, imports and comparisons.',
    icon: FlaskConical,
  },
}
