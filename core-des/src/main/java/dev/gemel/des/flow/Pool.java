package dev.gemel.des.flow;

/** Workers whom several stations share. One whose shift ends finishes its task first. */
public record Pool(String name, Schedule size) {}
