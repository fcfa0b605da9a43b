module.exports = require('../dist/rdnastruct.js');
