import { defineStore } from 'pinia'
import { computed, reactive, ref } from 'vue'
import { BANK_LABEL } from '#shared/rig/banks'
import { recipeFor } from '#shared/rig/recipe'
import type { SettingValues } from '#shared/settings'
import { useAction } from '../lab/use-action'
import { useRig } from '../stores/rig'
import { useNotices } from '../ui/notices'

/** The next bank's settings. Making one takes a while, and goes on while the user looks at another view. */
export const useBankDraft = defineStore('bank-draft', () => {
  const rig = useRig()
  const name = ref('')
  const chosen = ref<SettingValues>({})
  const settings = computed({
    get: (): SettingValues => ({ gateMs: rig.session?.gateMs ?? null, ...chosen.value }),
    set: (values) => (chosen.value = values),
  })
  const targetId = ref<string | null>(null)
  /** The ids of the positions that are kept out of the bank, so that they can test it. */
  const omitted = reactive(new Set<string>())
  const creation = useAction('banks.create')

  async function make(): Promise<void> {
    const choices = {
      weights: new Map([...omitted].map((id) => [id, 0])),
      targetId: rig.rig.curves.find(({ id }) => id === targetId.value)?.id ?? null,
    }
    const ingredients = rig.session && recipeFor(rig.rig, rig.session, rig.system.loudspeakerIds, choices)
    if (!ingredients || creation.busy) return
    const id = await creation.run({
      name: name.value.trim() || BANK_LABEL,
      ingredients,
      settings: settings.value,
    })
    const made = rig.rig.designs.find((design) => design.id === id)
    if (!made) return
    rig.designId = made.id
    name.value = ''
    useNotices().show({ severity: 'good', text: `Kept “${made.name}”.` })
  }

  return { name, settings, targetId, omitted, creation, make }
})
