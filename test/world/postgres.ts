import { startPostgres } from './postgres-server.mjs';

export { startPostgres };

export default async function setup(project) {
  const { url, stop } = await startPostgres('-c fsync=off');
  project.provide('postgresUrl', url);
  return stop;
}
