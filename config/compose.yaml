# From the checkout: docker compose -f config/compose.yaml up
services:
  tactus:
    build: ..
    image: tactus
    restart: unless-stopped
    # Published on loopback only. Keep it so: everything that comes through may edit.
    ports:
      - 127.0.0.1:9740:9740/udp
      - 127.0.0.1:9740-9741:9740-9741
    environment:
      TACTUS_EDIT: loopback,subnets,192.168.65.1
      TACTUS_REPLY_HOST: host.docker.internal
    extra_hosts:
      - host.docker.internal:host-gateway
    volumes:
      - state:/state
      - media:/media
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]

volumes:
  state:
  media:
