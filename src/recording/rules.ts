/** Notification rules without their outputs, as a recording keeps them and a replay applies them. */
import type { Notification } from '../outputs/notification.ts'
import { checkRules, watchesGroups, type NotifyRule, type Rule } from '../notify/rule.ts'
import { OUTPUT_KINDS } from '../outputs/output.ts'

/** Gets what each rule would have sent. No rule's own output is used. */
export type OnNotification = (notification: Notification, rule: Rule) => unknown

/** A rule's settings under its id. Outputs hold keys, and a named deadline is the config's own. */
export function settingsOf(rule: Rule): NotifyRule & { name: string } {
  const omitted: string[] = [...OUTPUT_KINDS, 'id', 'deadline']
  const kept = Object.entries(rule).filter(([key]) => !omitted.includes(key))
  return { ...Object.fromEntries(kept), name: rule.id }
}

/** Saved messages say nothing of a source's health, so no rule reports a deaf source. */
export function redirected(
  rules: readonly NotifyRule[],
  onNotification: OnNotification,
): NotifyRule[] {
  return checkRules(rules)
    .filter(watchesGroups)
    .map((rule) => ({
      ...settingsOf(rule),
      when: { ...rule.when, deafForMs: undefined },
      callback: (notification) => onNotification(notification, rule),
    }))
}
