import * as builtInSources from '../../extensions/index.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { KeyType, KeyTypes } from '../../machines/key-type.ts'
import { guardKeyType } from './guarded-rules.ts'

type OnError = (source: string, error: Error) => void

/**
 * The key types of a runtime. The built-in ones are always known, so that a report from the store
 * or from another node is judged the same whether or not its source is configured here.
 */
export class KeyTypeRegistry {
  readonly #types = new Map<string, KeyType>()
  readonly #builtIn = new Map<string, KeyType>()
  /** The names that a source has brought. The first to bring a name decides its rules. */
  readonly #claimed = new Set<string>()
  readonly #outside = new Set<string>()
  readonly #onError: OnError

  constructor(onError: OnError) {
    this.#onError = onError
    for (const { extension } of Object.values(builtInSources)) {
      for (const [name, keyType] of Object.entries(extension.keyTypes ?? {})) {
        if (this.#builtIn.has(name)) continue
        this.#builtIn.set(name, keyType)
        this.#set(name, keyType, extension.id)
      }
    }
  }

  get types(): KeyTypes {
    return this.#types
  }

  /** The names of the types whose rules came from an outside extension. */
  get outside(): ReadonlySet<string> {
    return this.#outside
  }

  /** Returns the names of the types that now have other rules than before. */
  add({ id, extension }: Source): string[] {
    const changed: string[] = []
    for (const [name, keyType] of Object.entries(extension.keyTypes ?? {})) {
      if (this.#claimed.has(name)) continue
      this.#claimed.add(name)
      this.#set(name, keyType, id)
      if (keyType === this.#builtIn.get(name)) continue
      this.#outside.add(name)
      changed.push(name)
    }
    return changed
  }

  #set(name: string, keyType: KeyType, source: string): void {
    this.#types.set(
      name,
      guardKeyType(name, keyType, (error) => this.#onError(source, error)),
    )
  }
}
