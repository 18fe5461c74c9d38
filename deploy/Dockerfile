# One image for every command. From the repository's root:
#   docker build -f deploy/Dockerfile -t firefold:1.1.0 .

# Any Debian image with Node 20 or later and npm will do.
ARG NODE_IMAGE=docker.io/library/node:24-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /build
COPY . .
RUN node build.mjs

FROM ${NODE_IMAGE} AS dependencies
WORKDIR /dependencies
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts

FROM ${NODE_IMAGE}
# tini passes signals on and reaps children; nats-server is for "firefold cluster".
RUN apt-get update \
  && apt-get install -y --no-install-recommends nats-server tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o 1000 -g 1000 /data \
  && ln -s /app/dist/cli/bin.js /usr/local/bin/firefold
COPY --from=dependencies /dependencies/node_modules /app/node_modules
COPY --from=build /build/package.json /build/LICENSE /app/
COPY --from=build /build/proto/firefold /app/proto/firefold
COPY --from=build /build/dist /app/dist
ENV NODE_ENV=production
# A number, so that Kubernetes can verify runAsNonRoot.
USER 1000:1000
WORKDIR /data
EXPOSE 7400 7401
ENTRYPOINT ["tini", "--", "node", "/app/dist/cli/bin.js"]
CMD ["--help"]
