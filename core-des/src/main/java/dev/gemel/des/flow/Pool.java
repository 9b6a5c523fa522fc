package dev.gemel.des.flow;

/** Workers whom several stations share. One whose shift ends finishes the work in hand. */
public record Pool(String name, Schedule size) {}
