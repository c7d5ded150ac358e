// Views in plain JavaScript, added to an app that has its own parsers, sessions, Passport and error handler.
import { once } from 'node:events';
import compression from 'compression';
import express from 'express';
import session from 'express-session';
import helmet from 'helmet';
import nunjucks from 'nunjucks';
import passport from 'passport';
import { Strategy } from 'passport-local';
import { configure, CreateView, IsAuthenticated, ListView, memory, viewRouter } from 'express-cbv';
import { ModelSerializer, ModelViewSet } from 'express-cbv/rest';

class Note {
  id;
  text;
}

class NoteSerializer extends ModelSerializer {
  fields = ['id', 'text'];
}

class Notes extends ModelViewSet {
  model = Note;
  serializerClass = NoteSerializer;
}

passport.use(new Strategy((id, _password, done) => done(null, { id })));
passport.serializeUser((user, done) => done(null, user));
passport.deserializeUser((user, done) => done(null, user));

const app = express().set('view engine', 'njk');
nunjucks.configure('views', { express: app });
app.use(helmet(), compression({ threshold: 0 }), express.json(), express.urlencoded({ extended: true }));
app.use(session({ secret: 'only for this test', resave: false, saveUninitialized: false }), passport.session());
app.post('/login', passport.authenticate('local'), (_request, response) => response.send('in'));
app.use((_request, response, next) => {
  response.locals.messages = [{ text: 'Own' }];
  next();
});

const database = memory([{ model: Note, rows: [{ id: 1, text: 'First' }] }]);
configure(app, { database, loginUrl: '/login', permissions: [IsAuthenticated] });
app.all('/notes', ListView.asView({ model: Note }));
app.all('/new', CreateView.asView({ model: Note, fields: ['text'], successUrl: '/notes', successMessage: 'Saved' }));
app.use('/api', viewRouter().register('notes', Notes));
// eslint-disable-next-line no-unused-vars -- Express knows an error handler by its four parameters.
app.use((error, _request, response, _next) => response.status(error.status ?? 500).send(`Sorry: ${error.name}`));

const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
let cookie = '';
for (const [path, body, headers] of [
  ['/notes'],
  ['/login', 'username=ann&password=a'],
  ['/new', 'text=Forged', { 'Sec-Fetch-Site': 'cross-site' }],
  ['/new', 'text=Second'],
  ['/notes'],
  ['/api/notes/', '{"text":"Third"}', { 'Content-Type': 'application/json' }],
  ['/notes'],
]) {
  const reply = await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
    ...{ method: body ? 'POST' : 'GET', body, redirect: 'manual' },
    headers: { cookie, 'Content-Type': 'application/x-www-form-urlencoded', ...headers },
  });
  cookie = reply.headers.get('Set-Cookie')?.split(';')[0] ?? cookie;
  const text = (await reply.text()).trim();
  console.log(String(reply.status), reply.headers.get('Location') ?? text);
}
server.close();
