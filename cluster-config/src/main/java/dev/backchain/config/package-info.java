/** What a cluster is made of, and the YAML file that describes it. */
@NullMarked
package dev.backchain.config;

import org.jspecify.annotations.NullMarked;
