import { defineConfig } from 'vite'
import { sourceMachine } from '../../machines/source-machine.ts'
import { layOut } from './build/chart-layout.ts'

export default defineConfig({
  // The API can be mounted under any path.
  base: './',
  logLevel: 'warn',
  define: { SOURCE_CHART: JSON.stringify(await layOut(sourceMachine)) },
  build: {
    outDir: '../../dist/dashboard',
    emptyOutDir: true,
    // The content policy lets nothing be fetched from a data: URL.
    assetsInlineLimit: 0,
    modulePreload: false,
    license: { fileName: 'assets/licenses.txt' },
    rolldownOptions: {
      output: { postBanner: '/*! For the licences of bundled packages, see licenses.txt. */' },
    },
  },
})
