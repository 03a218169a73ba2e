// Starts the console.
import './styles/base.css';
import './styles/shell.css';
import './styles/list.css';
import './styles/rule-set.css';
import './styles/activity.css';
import './styles/editor.css';
import './styles/team.css';
import './styles/editing.css';
import { render } from 'preact';
import { App } from './app';
import { followServer } from './live';

render(<App />, document.body.appendChild(document.createElement('div')));
followServer();
