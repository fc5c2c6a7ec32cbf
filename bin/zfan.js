#!/usr/bin/env node
require('../dist/zfan/main.js').start();
