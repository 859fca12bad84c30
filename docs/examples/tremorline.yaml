locale: en
data: ./data
server: { port: 8080 }
sources:
  - { use: usgs, feed: all_hour }
  - emsc
  - cap:ptwc
  - { use: reports, id: lab, url: 'ws://127.0.0.1:9000' }
notify:
  - when: { minMagnitude: 5 }
    webhook: { url: '${HOOK_URL}' }
  - when: { deafForMs: 10m }
    ntfy: { url: '${NTFY_URL}' }
