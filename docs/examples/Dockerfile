# Untested: this file has not been built. Build it from the root of a clone:
#   docker build -f docs/examples/Dockerfile -t tremorline .
FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN install -d -o node -g node /data
USER node
VOLUME /data
WORKDIR /config
ENTRYPOINT ["node", "/app/dist/src/cli/main.js"]
CMD ["run", "--data", "/data"]
