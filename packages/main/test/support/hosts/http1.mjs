import { createServer } from 'node:http';
import { announce, createApp } from './app.mjs';

announce(createServer(createApp()));
