import { createServer } from 'node:http2';
import express from 'express';
import http2Express from 'http2-express';
import { announce, createApp } from './app.mjs';

// http2-express cannot mount one app in another.
announce(createServer(createApp(http2Express(express), express.Router())));
