/**
 * Runs studies on other machines, through BullMQ and Redis. It needs the optional packages `bullmq` and `ioredis`.
 *
 * @module wildfire-pde/cluster
 */

export { cluster, type ClusterOptions } from '../execution/cluster/executor.js';
