#!/usr/bin/env node
require('../dist/zgrep/main.js').start();
