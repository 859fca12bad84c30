/**
 * The statecharts that Tremorline runs on, for drawing, traversing and testing.
 * @module
 */
export { sourceMachine } from './source-machine.ts'
export { supervisorMachine } from './supervisor-machine.ts'
export { validityMachine } from './validity-machine.ts'
