import type { Compilable, CompiledQuery } from 'kysely';
import type { Database } from './store.ts';

class Placeholder {
  readonly name: PropertyKey;

  constructor(name: PropertyKey) {
    this.name = name;
  }
}

/**
 * For a query on a hot path: builds and compiles it once for each kind of database, and then only
 * fills in the values. So `build` must pass each value on as it is, and never look at one.
 */
export function prepared<Values extends object, Row>(
  build: (db: Database, values: Values) => Compilable<Row>,
): (db: Database, values: Values) => Promise<Row[]> {
  const byDialect = new Map<unknown, CompiledQuery<Row>>();
  const placeholders = new Proxy({} as Values, { get: (_, name) => new Placeholder(name) });

  return async (db, values) => {
    const executor = db.getExecutor();
    const dialect = executor.adapter.constructor;
    const query = byDialect.get(dialect) ?? build(db, placeholders).compile();
    byDialect.set(dialect, query);
    const parameters = query.parameters.map((given) =>
      given instanceof Placeholder ? (values[given.name as keyof Values] ?? null) : given,
    );
    return (
      await executor.provideConnection((connection) => connection.executeQuery<Row>({ ...query, parameters }))
    ).rows;
  };
}

/** The named values, for spreading placeholders into an insert. */
export function pick<Values extends object, Name extends keyof Values>(
  values: Values,
  names: readonly Name[],
): Pick<Values, Name> {
  return Object.fromEntries(names.map((name) => [name, values[name]])) as Pick<Values, Name>;
}
