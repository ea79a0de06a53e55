# The image of dotscr, for Docker and Podman. docs/unattended.md says how to run it.

# Another base must be Debian 13 too, since the packages below have its names.
ARG BASE=debian:13-slim

FROM ${BASE} AS runtime
ARG DEBIAN_FRONTEND=noninteractive
COPY patches/packages.json /usr/share/dotscr/
# FFmpeg's package brings the 3D drivers and their compiler, which only a display would load.
RUN printf 'path-exclude=/usr/lib/*/%s*\n' libLLVM libgallium libz3 >/etc/dpkg/dpkg.cfg.d/no-3d-drivers \
  && apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates nodejs libsdl1.2debian \
  && apt-get install -y --no-install-recommends $(node -p 'require("/usr/share/dotscr/packages.json").run.join(" ")') \
  && apt-get clean && rm -rf /var/lib/apt/lists/*

FROM runtime AS build
ARG DEBIAN_FRONTEND=noninteractive
RUN apt-get update \
  && apt-get install -y --no-install-recommends npm ccache $(node -p 'require("/usr/share/dotscr/packages.json").build.join(" ")')
WORKDIR /src
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm pack && mkdir /opt/dotscr && tar -xzf dotscr-*.tgz -C /opt/dotscr --strip-components=1
# With the compiler's cache kept between builds, an update compiles only what has changed.
RUN --mount=type=cache,target=/root/.cache/ccache \
  PATH="/usr/lib/ccache:$PATH" DOTSCR_PATHS_CACHE=/var/cache/dotscr node /opt/dotscr/bin/dotscr.js setup

FROM runtime
COPY --from=build /opt/dotscr /opt/dotscr
COPY --from=build /var/cache/dotscr /var/cache/dotscr
RUN ln -s /opt/dotscr/bin/dotscr.js /usr/local/bin/dotscr \
  && useradd --uid 1000 --user-group --home-dir /var/lib/dotscr dotscr \
  && install -d -o dotscr -g dotscr /var/lib/dotscr
# Everything that dotscr writes goes to the volume. Temporary files too, since a tmpfs would count as memory.
ENV DOTSCR_CONTAINER=1 \
  DOTSCR_LOG_FORMAT=plain \
  DOTSCR_PATHS_CACHE=/var/cache/dotscr \
  XDG_CONFIG_HOME=/var/lib \
  XDG_DATA_HOME=/var/lib \
  TMPDIR=/var/lib/dotscr
USER 1000:1000
VOLUME /var/lib/dotscr
WORKDIR /var/lib/dotscr
ENTRYPOINT ["dotscr"]
CMD ["daemon"]
