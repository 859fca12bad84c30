export { send } from '../outputs/send.ts'
