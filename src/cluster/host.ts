import type { MemberObserver, NodeParts } from './member.ts'

/** The runtime that a node lives in. */
export type Host = NodeParts & MemberObserver
