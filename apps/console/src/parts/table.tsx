import type { ReactNode } from 'react';

export interface Column<Item> {
  heading: string;
  /** `lead` takes a whole line on a phone; `tight` never wraps; `actions` holds the row's buttons. */
  kind?: 'lead' | 'tight' | 'actions';
  cell(item: Item): ReactNode;
}

interface TableProps<Item> {
  label: string;
  columns: Column<Item>[];
  items: Item[];
  keyOf(item: Item, index: number): string | number;
}

/** On a phone each row becomes a block, and its cells carry their headings. */
export function Table<Item>({ label, columns, items, keyOf }: TableProps<Item>) {
  return (
    <div className="rows">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ heading, kind }) => (
              <th key={heading} scope="col">
                <span className={kind === 'actions' ? 'unseen' : undefined}>{heading}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.map((item, index) => (
            <tr key={keyOf(item, index)}>
              {columns.map(({ heading, kind, cell }) => (
                <td key={heading} data-kind={kind} data-heading={heading}>
                  {cell(item)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
