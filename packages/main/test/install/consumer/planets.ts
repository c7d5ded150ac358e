import express from 'express';
import { ListView, QuerySet } from 'express-cbv';
import { show } from './show.js';

interface Planet {
  name: string;
}
const planets: Planet[] = [{ name: 'Venus' }, { name: 'Mars' }];
const app = express();

class Planets extends ListView<Planet> {
  override queryset = QuerySet.from(planets); // or the plain array; getQueryset may return one too
  override templateName = 'planets';
}
app.get('/planets', Planets.asView());

void show(app, ['/planets']);
