# docs/unattended.md says how to use this file.
name: dotscr

services:
  dotscr:
    build:
      context: .
      dockerfile: Containerfile
    restart: unless-stopped
    environment:
      # The time zone of [daemon] schedule.
      TZ: UTC
    volumes:
      - data:/var/lib/dotscr
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    logging:
      driver: json-file
      options:
        max-size: 10m

volumes:
  data:
    # The same volume as that of "docker run -v dotscr:/var/lib/dotscr".
    name: dotscr
