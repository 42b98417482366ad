/**
 * A cluster inside a JUnit Jupiter test: {@link dev.backchain.junit.WithCluster} starts and judges it, {@link
 * dev.backchain.junit.Conditions} lets Awaitility wait for it, and {@link dev.backchain.junit.Scenarios} runs scenario
 * files as tests.
 */
@NullMarked
package dev.backchain.junit;

import org.jspecify.annotations.NullMarked;
