import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'electron-vite'
import { cameraFrame, faceModel } from './scripts/camera-plugins'

/** Commands and workers wait for these at each start, and Node takes longer over their many files than over a small design. */
const BUNDLED = ['@msgpack/msgpack', 'commander', 'fflate', 'fft.js', 'ml-matrix', 'osc-min', 'yaml', 'zod']

export default defineConfig({
  main: {
    plugins: [faceModel],
    build: {
      // The command line runs this build under plain Node, which is older than Electron's.
      target: 'node20',
      externalizeDeps: { exclude: BUNDLED },
      rollupOptions: {
        external: ['audify'],
        // A command starts sooner from CommonJS. A package that is an ES module is bundled, or imported with `import()`.
        output: { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: 'chunks/[name]-[hash].cjs' },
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
    plugins: [vue(), cameraFrame],
    build: {
      minify: true,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1500,
      // The page reads the export table for its forms, but never runs the writer that needs HDF5.
      rollupOptions: { external: ['h5wasm'] },
    },
  },
})
