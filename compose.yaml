# docker compose up --build --detach
# Settings come from the shell or from a .env file beside this one; see docs/container.md.
services:
  wmm-dash:
    build: .
    restart: unless-stopped
    init: true
    ports:
      - "${WMM_PUBLISH:-127.0.0.1:5006}:5006"
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp:size=1g,mode=1777
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    # 4 GiB for visitors' runs, 1 GiB for /tmp, and 1 GiB for the server and study workers.
    mem_limit: ${WMM_CONTAINER_MEMORY:-6g}
    environment:
      WMM_TOTAL_MEMORY_GIB: ${WMM_TOTAL_MEMORY_GIB:-4}
      WMM_MAX_MEMORY_GIB: ${WMM_MAX_MEMORY_GIB:-2}
      # The rest of /tmp is for compiled kernels and other caches.
      WMM_TOTAL_UPLOAD_MIB: ${WMM_TOTAL_UPLOAD_MIB:-768}
      # These are passed on only when they are set.
      WMM_ORIGIN:
      WMM_MAX_VISITORS:
      WMM_PREFIX:
      WMM_BEHIND_PROXY:
      WMM_PASSWORD:
      WMM_COOKIE_SECRET:
    logging:
      driver: local

volumes:
  data:
