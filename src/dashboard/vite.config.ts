import { defineConfig } from 'vite'
import { sourceMachine } from '../../machines/source-machine.ts'
import { baseMap } from './build/base-map.ts'
import { layOut } from './build/chart-layout.ts'

const LICENCES = 'assets/licenses.txt'

export default defineConfig({
  // The API can be mounted under any path.
  base: './',
  logLevel: 'warn',
  plugins: [baseMap(LICENCES)],
  define: { SOURCE_CHART: JSON.stringify(await layOut(sourceMachine)) },
  build: {
    outDir: '../../dist/dashboard',
    emptyOutDir: true,
    // The content policy lets nothing be fetched from a data: URL.
    assetsInlineLimit: 0,
    modulePreload: false,
    license: { fileName: LICENCES },
    rolldownOptions: {
      output: { postBanner: '/*! For the licences of bundled packages, see licenses.txt. */' },
    },
  },
})
