// The dialog that says why an action failed.
import { ApiError } from '../http';
import { messageOf } from '../words';
import { choose } from './dialogs';

export const report = (title: string) => (error: unknown) => {
  const issues = error instanceof ApiError ? error.issues.slice(0, 20) : [];
  const lines = issues.map(({ pointer, message }) => `${pointer}: ${message}`);
  const content = (lines.length > 0 ? lines : [messageOf(error)]).map((line, index) => (
    <p key={index}>{line}</p>
  ));
  return choose(title, content, [], 'Close');
};
