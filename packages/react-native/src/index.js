// Apps import the paths in this folder. They are real files so that every resolver finds them.
module.exports = require('../dist/index.js');
