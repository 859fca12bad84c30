/**
 * The statecharts that Tremorline runs on, for drawing, traversing and testing.
 * @module
 */
export { nodeMachine } from './node-machine.ts'
export { noticeMachine } from './notice-machine.ts'
export { outboxMachine } from './outbox-machine.ts'
export { sourceMachine } from './source-machine.ts'
export { storeMachine } from './store-machine.ts'
export { supervisorMachine } from './supervisor-machine.ts'
export { validityMachine } from './validity-machine.ts'
