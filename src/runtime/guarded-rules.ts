/** Rules come from extensions and embedders. One that throws must not leave the ledger half changed. */
import { itemError } from '../../actors/errors.ts'
import type { AssociationRule } from '../../machines/association.ts'
import type { KeyType } from '../../machines/key-type.ts'

type OnError = (error: Error) => void

/** Where a key type's rule throws, the default rule answers. */
export function guardKeyType(name: string, keyType: KeyType, onError: OnError): KeyType {
  const { isCoveredBy, compareRevisions } = keyType
  const what = `key type "${name}"`
  return {
    isCoveredBy: isCoveredBy && guard(what, isCoveredBy, (_key, _other, same) => same, onError),
    compareRevisions: compareRevisions && guard(what, compareRevisions, () => 0, onError),
  }
}

/** Where the rule throws, the two origins stay apart. */
export function guardAssociation(rule: AssociationRule, onError: OnError): AssociationRule {
  return {
    windowMs: rule.windowMs,
    cost: guard('association', rule.cost, () => undefined, onError),
  }
}

/** A rule is asked very often, so only its first failure is reported. */
function guard<Args extends unknown[], Result>(
  what: string,
  rule: (...args: Args) => Result,
  fallback: (...args: Args) => Result,
  onError: OnError,
): (...args: Args) => Result {
  let reported = false
  return (...args) => {
    try {
      return rule(...args)
    } catch (error) {
      // Listeners may read the ledger, so they hear of it once the ledger is whole again.
      if (!reported) queueMicrotask(() => onError(itemError(what, error)))
      reported = true
      return fallback(...args)
    }
  }
}
