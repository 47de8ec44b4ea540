import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'electron-vite'

export default defineConfig({
  main: {
    build: {
      // The command line runs this build under plain Node, which is older than Electron's.
      target: 'node20',
      // Every command and worker loads zod, and its hundred files take Node longer than a small design does.
      externalizeDeps: { exclude: ['zod'] },
      rollupOptions: {
        external: ['audify'],
        input: {
          desktop: 'src/main/desktop/main.ts',
          cli: 'src/main/cli/main.ts',
          worker: 'src/main/lab/workers/worker.ts',
          'audio-child': 'src/main/audio/child.ts',
        },
      },
    },
  },
  preload: {
    // A sandboxed window can load nothing but a single CommonJS file.
    build: { rollupOptions: { output: { format: 'cjs', entryFileNames: 'index.cjs' } } },
  },
  renderer: {
    plugins: [vue()],
    build: {
      minify: true,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1500,
      // The page reads the export table for its forms, but never runs the writer that needs HDF5.
      rollupOptions: { external: ['h5wasm'] },
    },
  },
})
