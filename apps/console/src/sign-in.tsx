// The dialog that asks for a bearer token.
import { showDialog } from './ui/dialogs';

export function askToken(wasWrong: boolean): Promise<string | undefined> {
  return showDialog<string>('Sign in', (close) => (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        const { value } = event.currentTarget.querySelector('input')!;
        close(value.trim().replace(/^Bearer\s+/i, ''));
      }}
    >
      {wasWrong && <p class="bad">That token was not accepted.</p>}
      <p>
        Paste your own token, this API’s admin token, or the JWT with which you sign in to the
        application. It is kept until you close this tab.
      </p>
      <label>
        Token
        <input type="password" required pattern="[ -~]+" autocomplete="off" autofocus />
      </label>
      <div class="actions">
        <button class="primary">Sign in</button>
      </div>
    </form>
  ));
}
