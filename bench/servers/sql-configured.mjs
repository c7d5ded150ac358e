// The same as sql.mjs, in an app that has called `configure`, and so has its quicker requests and responses.
process.env.CONFIGURE = 'yes';
await import('./sql.mjs');
