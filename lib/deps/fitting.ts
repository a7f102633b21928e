export { levenbergMarquardt } from "npm:ml-levenberg-marquardt@5.1.0";
export { Matrix, pseudoInverse } from "npm:ml-matrix@6.15.1";
