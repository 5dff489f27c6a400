hosts:
  stage:
    address: 127.0.0.1
    port: 7500
    services: [scene, tracking, audio]
  wall: {services: [ui]}
bus: {insecure: true}
