// Tables 4 to 7 of Maher, Albrecht, Loomes, Yang & Steinhöfel 2014, Biomolecules 4:56.

export interface PaperRow {
  table: number;
  /** Zmin and Zavg, over five runs. */
  best: number;
  mean: number;
  /** Least, mean and most evaluations, in millions. MJ4's mean exceeds its most in print too. */
  oval: [number, number, number];
  /** Mean evaluations, in millions, of the earlier method that equation 19 compares with. */
  rival?: number;
  speedUp?: number;
}

// prettier-ignore
export const PAPER_ROWS: Readonly<Partial<Record<string, PaperRow>>> = {
  'HP1-cubic': { table: 4, best: -32, mean: -29.8, oval: [11.28, 17.53, 24.62], rival: 7.43, speedUp: 0.4 },
  'HP2-cubic': { table: 4, best: -34, mean: -33.4, oval: [7.87, 16.02, 26.16], rival: 74.57, speedUp: 4.7 },
  'HP3-cubic': { table: 4, best: -34, mean: -32.2, oval: [6.61, 12.65, 22.97], rival: 19.19, speedUp: 1.5 },
  'HP4-cubic': { table: 4, best: -33, mean: -30.4, oval: [8.95, 14.39, 23.96], rival: 12.03, speedUp: 0.8 },
  'HP5-cubic': { table: 4, best: -32, mean: -31.2, oval: [4.58, 10.33, 16.69], rival: 12.78, speedUp: 1.2 },
  'HP6-cubic': { table: 4, best: -32, mean: -30.8, oval: [12.15, 17.42, 19.08], rival: 10.63, speedUp: 0.6 },
  'HP7-cubic': { table: 4, best: -32, mean: -30.6, oval: [6.35, 12.99, 15.84], rival: 917.37, speedUp: 70.6 },
  'HP8-cubic': { table: 4, best: -31, mean: -29, oval: [6.34, 12.98, 26.54], rival: 15.2, speedUp: 1.2 },
  'HP9-cubic': { table: 4, best: -34, mean: -32.6, oval: [9.35, 15.94, 24.62], rival: 23.95, speedUp: 1.5 },
  'HP10-cubic': { table: 4, best: -33, mean: -32, oval: [3.88, 7.8, 17.24], rival: 42.46, speedUp: 5.4 },
  'HP1-fcc': { table: 5, best: -69, mean: -66.2, oval: [18.98, 23.57, 29.74] },
  'HP2-fcc': { table: 5, best: -69, mean: -67.8, oval: [25.08, 47.97, 69.68] },
  'HP3-fcc': { table: 5, best: -72, mean: -69.8, oval: [23.69, 32.22, 39.77] },
  'HP4-fcc': { table: 5, best: -71, mean: -69.4, oval: [15.89, 21.7, 27.46] },
  'HP5-fcc': { table: 5, best: -70, mean: -68, oval: [18.7, 31.7, 38.92] },
  'HP6-fcc': { table: 5, best: -70, mean: -66.2, oval: [13.81, 23.8, 28.37] },
  'HP7-fcc': { table: 5, best: -70, mean: -65, oval: [25.59, 37.51, 42.22] },
  'HP8-fcc': { table: 5, best: -69, mean: -68.4, oval: [21.11, 33.52, 41.38] },
  'HP9-fcc': { table: 5, best: -71, mean: -68.8, oval: [16.17, 23.12, 29.4] },
  'HP10-fcc': { table: 5, best: -68, mean: -65.6, oval: [32.14, 45.22, 53.72] },
  'MJ1': { table: 6, best: -24.18, mean: -19.58, oval: [15.24, 21.56, 28.12], rival: 33.01, speedUp: 1.5 },
  'MJ2': { table: 6, best: -25.92, mean: -24.16, oval: [17.37, 28.33, 33.87], rival: 12.81, speedUp: 0.5 },
  'MJ3': { table: 6, best: -26.09, mean: -24.92, oval: [14.76, 23.79, 27.35], rival: 6.02, speedUp: 0.3 },
  'MJ4': { table: 6, best: -23.59, mean: -18.3, oval: [18.54, 24.59, 23.66], rival: 34.58, speedUp: 1.4 },
  'MJ5': { table: 6, best: -26.15, mean: -25.01, oval: [7.91, 13.2, 19.09], rival: 23.02, speedUp: 1.7 },
  'MJ6': { table: 6, best: -26.24, mean: -22.73, oval: [13.73, 25.96, 36.8], rival: 36.32, speedUp: 1.4 },
  '4RXN-maher': { table: 7, best: -166.21, mean: -158.9, oval: [20.05, 39.82, 52.78] },
  '1ENH': { table: 7, best: -150.64, mean: -144.12, oval: [16.86, 35.09, 47.52] },
  '4PTI': { table: 7, best: -213.52, mean: -200.86, oval: [23.98, 31.88, 58.56] },
  '2IGD': { table: 7, best: -185.15, mean: -179.88, oval: [34.71, 64.87, 111.22] },
};
