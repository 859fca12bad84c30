export type { Notification } from '../outputs/notification.ts'
