import type { ComponentProps } from 'react';
import { TextField } from '../design/fields.tsx';

export function PinField(props: ComponentProps<typeof TextField>) {
  return (
    <TextField
      type="password"
      className="code-input"
      inputMode="numeric"
      autoComplete="off"
      dir="ltr"
      required
      {...props}
    />
  );
}
