import { XmlElement } from '../sdk/index.ts'

/** Builds an element, for feeds whose entries are read as the alerts that they stand for. */
export function element(name: string, content = '', children: XmlElement[] = []): XmlElement {
  return Object.assign(new XmlElement(name, {}), { content, children })
}
