// Apart from audio-device.ts, so that the audio process starts without loading zod.
export const SIMULATED_DEVICE = { name: 'Simulated device', inputChannels: 3, outputChannels: 16 } as const
