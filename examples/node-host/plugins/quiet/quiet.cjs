module.exports = { onRequest() {} };
