/**
 * Bundles the package's entry points, since Node spends far longer finding and linking hundreds of
 * small files than running them. All entries are built together, so that they share one copy of
 * each class. Dependencies stay outside, and whatever is imported lazily stays in its own chunk.
 */
import { readFileSync, rmSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { defineConfig } from 'vite'

const { bin, exports } = JSON.parse(readFileSync('package.json', 'utf8'))
const built = [...Object.values(bin), ...Object.values(exports).flatMap((to) => to.default ?? [])]
const names = built.map((path) => /dist\/(.*)\.js$/.exec(path)[1])

export default defineConfig({
  logLevel: 'warn',
  // Chunks are named by their content, so those of an earlier build would pile up.
  plugins: [
    { name: 'clean', buildStart: () => rmSync('dist/chunks', { recursive: true, force: true }) },
  ],
  build: {
    ssr: true,
    target: 'node20',
    minify: false,
    emptyOutDir: false,
    rolldownOptions: {
      input: Object.fromEntries(names.map((name) => [name, `${name}.ts`])),
      external: (id) => !id.startsWith('.') && !isAbsolute(id) && !/^\0|\.ts$/.test(id),
      output: { entryFileNames: '[name].js', chunkFileNames: 'chunks/[name]-[hash].js' },
    },
  },
})
