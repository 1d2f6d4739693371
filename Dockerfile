ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/install-packages scripts/
COPY scripts/packages/build.txt scripts/packages/
RUN scripts/install-packages build
COPY . .
RUN ./run package

FROM ${BASE}
COPY --from=build /src/build/tactus_*.deb /tmp/
RUN apt-get update \
 && apt-get install -y --no-install-recommends /tmp/tactus_*.deb \
 && rm -rf /tmp/tactus_*.deb /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && useradd --uid 9740 --no-create-home --shell /usr/sbin/nologin tactus \
 && install -d -o tactus -g tactus /state /media
USER 9740
# Published ports arrive on the container's own address. Who may edit is still only loopback.
ENV TACTUS_STATE=/state TACTUS_MEDIA=/media TACTUS_LISTEN=all
VOLUME ["/state", "/media"]
EXPOSE 9740/udp 9740/tcp 9741/tcp
HEALTHCHECK --interval=10s --timeout=3s \
  CMD ["sh", "-c", "tactus --server localhost:${TACTUS_PORT:-9740} status"]
STOPSIGNAL SIGTERM
CMD ["tactusd"]
