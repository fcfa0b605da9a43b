FROM node:24-slim AS build
WORKDIR /source
COPY . .
# Node.js 24 has SQLite built in, so nothing needs compiling.
RUN npm ci --ignore-scripts \
  && npm run build \
  && npm ci --ignore-scripts --omit=dev --workspaces=false

FROM node:24-slim
WORKDIR /opt/handfast
COPY --from=build /source/package.json /source/LICENSE ./
COPY --from=build /source/node_modules node_modules
COPY --from=build /source/bin bin
COPY --from=build /source/dist dist
COPY --from=build /source/locales locales
RUN ln -s /opt/handfast/bin/handfast.js /usr/local/bin/handfast \
  && install -d -o node -g node -m 700 /data

USER node
ENV NODE_ENV=production HANDFAST_DATA=/data HANDFAST_HOST=0.0.0.0 HANDFAST_PORT=8080
VOLUME /data
EXPOSE 8080
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.HANDFAST_PORT}/readyz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["handfast", "serve"]
