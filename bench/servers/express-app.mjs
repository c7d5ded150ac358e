import express from 'express';
import nunjucks from 'nunjucks';

export function expressApp() {
  const app = express().set('view engine', 'njk');
  nunjucks.configure(import.meta.dirname, { express: app });
  return app;
}
