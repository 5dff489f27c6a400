# One table on three machines. Give each the same file, make the certificates once with
#   tactus certs --config three-hosts.yaml
# and start each with its own name:
#   tactus play --config three-hosts.yaml --host sound
version: 1

bus:
  certificates: certificates

hosts:
  # Inside the table: the camera's tracker sends to it, and it keeps the patch and its samples.
  table:
    address: 192.0.2.1
    services: [tracking, scene]

  # By the amplifiers. It fetches the samples that it lacks.
  sound:
    address: 192.0.2.2
    services: [audio, loader]
    audio:
      quantum: 128

  # Drives the projector. Nothing dials a display, so it needs no address.
  wall:
    services: [ui]
    ui:
      on_close: reopen
