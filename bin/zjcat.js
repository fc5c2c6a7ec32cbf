#!/usr/bin/env node
require('../dist/zcat/main.js').start();
