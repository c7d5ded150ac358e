#!/usr/bin/env node
require('./dist/generator/main.js');
