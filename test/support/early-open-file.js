// Does what macOS does when a file starts the application: tells of it before that is ready.
const { app } = require('electron');

process.nextTick(() => app.emit('open-file', { preventDefault() {} }, process.env.FILE_TO_OPEN));
