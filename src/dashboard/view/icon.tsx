import type { VNode } from 'preact'

const PATHS = {
  earthquake: 'M2 12h4.5l2.5-7 4 14 3-10 1.5 3H22',
  tsunami: 'M2 16c4 0 4-11 11-11 3 0 5 1.5 6 4-4-1.5-7 0-7 3s4 4 10 4M2 20h20',
  volcano: 'M3 20l6-10h6l6 10zM12 6V3M8 7L6 4.5M16 7l2-2.5',
  alert: 'M12 4l9.5 16h-19zM12 10v4.5M12 17.3v.2',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  close: 'M6 6l12 12M18 6L6 18',
  search: 'M4 10.5a6.5 6.5 0 1 0 13 0 6.5 6.5 0 1 0-13 0M15.5 15.5L20 20',
  filter: 'M4 7h16M7 12h10M10 17h4',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  globe: 'M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0h18M12 3c-5 5-5 13 0 18 5-5 5-13 0-18',
  target: 'M6 12a6 6 0 1 0 12 0 6 6 0 1 0-12 0M12 2v4M12 18v4M2 12h4M18 12h4M12 12v.1',
  history: 'M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4.5l3 1.5',
  previous: 'M17 6l-7 6 7 6M7 6v12',
  next: 'M7 6l7 6-7 6M17 6v12',
  sound: 'M4 9.5h3.5L12 5.5v13l-4.5-4H4zM15.5 9a4.2 4.2 0 0 1 0 6M18.2 6.2a8 8 0 0 1 0 11.6',
  mute: 'M4 9.5h3.5L12 5.5v13l-4.5-4H4zM16 9.5l5 5M21 9.5l-5 5',
  dark: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5',
  light:
    'M8 12a4 4 0 1 0 8 0 4 4 0 1 0-8 0M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.5 1.5M17.5 17.5L19 19M5 19l1.5-1.5M17.5 6.5L19 5',
}

/** A line drawing. A name that has none, like that of most hazards, gets the warning sign. */
export function Icon({ name }: { name: string }): VNode {
  const path = Object.hasOwn(PATHS, name) ? PATHS[name as keyof typeof PATHS] : PATHS.alert
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={path} />
    </svg>
  )
}

export function IconButton(props: { icon: string; label: string; onClick: () => void }): VNode {
  const { icon, label, onClick } = props
  return (
    <button type="button" class="icon-button" title={label} aria-label={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  )
}
